{#-
    For each key k, the rank `u_k` of `raw_k` among a row's `peers`, between 0 and 1: the empirical
    distribution function of the paper's section "Data". Tied firms share (their average rank - 1/2)
    / n, or under `ecdf` their highest rank / n. `sizes` counts each group's firms and values.
-#}
{% macro ranks(rows, sizes, keys, peers, score_method) -%}
    select
        {%- for k in keys %}
        case
            when lowest_{{ k }} <= n_values_{{ k }}
            {%- if score_method == 'ecdf' %}
                then round(share_{{ k }} * n_firms)
            {%- else %}
                then (lowest_{{ k }} + round(share_{{ k }} * n_firms) - 1) / 2
            {%- endif %}
        end / n_values_{{ k }} as u_{{ k }},
        {%- endfor %}
        row_key
    from (
        select
            {%- for k in keys %}
            {#- Missing values sort last, so they move no other firm's rank. #}
            {%- set by_value = 'partition by ' ~ peers ~ ' order by raw_' ~ k ~ ' nulls last' %}
            rank() over ({{ by_value }}) as lowest_{{ k }},
            cume_dist() over ({{ by_value }}) as share_{{ k }},
            {%- endfor %}
            row_key,
            {{ peers }}
        from {{ rows }}
    ) as ties
    {#- A firm without a group finds no size, and so gets no rank. #}
    left join {{ sizes }} using ({{ peers }})
{%- endmacro %}
