{% set measured = [
    'int_price_link_settings',
] %}
-- depends_on: {{ ref('stg_guard') }}
with entries as (
    select {{ each_element('entries') }} as entry from {{ ref('stg_study') }}
)

select
    entry.setting,
    entry.value
from entries
{% for name in measured %}
    union all
    select
        setting,
        value
    from {{ ref(name) }}
{% endfor %}
