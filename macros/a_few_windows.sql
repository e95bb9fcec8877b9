{#-
    A condition for the tests of the views that repeat the panel for each window, which would
    otherwise read a billion rows at the paper's size. Among the fits that pass `where`, it takes
    each specification's last window of the shortest length, and of others that are small.
    It is made of literals, which reach the scans beneath the views. A subquery would not.
-#}
{% macro a_few_windows(where='true') %}
    {% set chosen %}
        select distinct window_months, window_end
        from (
            select
                window_months,
                max(window_end) as window_end,
                max(n_obs) as n_obs,
                min(window_months) over (partition by specification) as shortest
            from {{ ref('window_fits') }}
            where {{ where }}
            group by specification, window_months
        ) as last_windows
        where window_months = shortest or n_obs <= 100000
    {% endset %}
    {% set windows = run_query(chosen).rows if execute and load_relation(ref('window_fits')) else [] %}
    (false
    {% for months, end in windows %}
        or (window_months = {{ months }} and window_end = date '{{ end }}')
    {% endfor %})
{% endmacro %}


{% test not_null_in_a_few_windows(model, column_name) %}
select * from {{ model }}
where {{ column_name }} is null and {{ a_few_windows() }}
{% endtest %}
