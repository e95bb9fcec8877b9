{% set plan = study_plan() %}
{% set links = price_links() %}

with firm_months as {{ inlined() }} (select * from {{ ref('stg_firm_months') }})

-- What a price-linked value would be, had only the price moved since the month before. A firm
-- that lacks that month's value, or the return, enters with its real value.
select
    {% for k, link in links.items() %}
        case
            when latest.raw_{{ k }} is not null
                then coalesce(
                    earlier.raw_{{ k }} * exp({{ link }} * priced_{{ k }}.log_return),
                    latest.raw_{{ k }}
                )
        end as raw_moved_{{ k }},
    {% endfor %}
    latest.row_key
from firm_months as latest
left join firm_months as earlier
    on latest.firm_key = earlier.firm_key and latest.month_index - 1 = earlier.month_index
{% for one in plan.characteristics if one.key in links %}
    left join firm_months as priced_{{ one.key }}
        on
            latest.firm_key = priced_{{ one.key }}.firm_key
            and latest.month_index - {{ one.lag_months }} = priced_{{ one.key }}.month_index
{% endfor %}
where {{ 'latest.is_scored' if links else 'false' }}
