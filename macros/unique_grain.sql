{% test unique_grain(model, columns, in_a_few_windows=false) %}
select
    {{ columns | join(', ') }},
    count(*) as n_rows
from {{ model }}
{% if in_a_few_windows %}
    where {{ a_few_windows() }}
{% endif %}
group by {{ columns | join(', ') }}
having count(*) > 1
{% endtest %}
