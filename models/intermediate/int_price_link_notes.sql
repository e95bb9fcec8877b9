{{ config(materialized='ephemeral') }}

select
    'placebo_cannot_rebuild' as issue,
    labels.characteristic as column_name,
    'warning' as severity,
    cast(null as bigint) as n_rows,
    concat(
        'its rank moves with returns (correlation ',
        cast(cast(links.return_correlation as decimal(3, 2)) as string),
        '), so a placebo would hide its bias; use `derive`, or the unranked, unlagged value ',
        'with `moves_with_price` unset'
    ) as example,
    'kept' as action
from {{ ref('stg_price_links') }} as links
inner join {{ ref('int_characteristics') }} as labels
    on links.characteristic_key = labels.characteristic_key
where not links.can_rebuild
