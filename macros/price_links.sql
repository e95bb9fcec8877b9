{#- By key, the power of the price (1 or -1) in each characteristic that moves with it. -#}
{% macro price_links() %}
    {% set measured, links = ref('stg_price_links'), {} %}
    {% if execute and not (flags.WHICH in ['compile', 'generate'] and load_relation(builtins.ref('stg_price_links')) is none) %}
        {% for key, link in run_query('select characteristic_key, link from ' ~ measured ~ ' where link != 0 order by 1').rows %}
            {% do links.update({key | int: link | int}) %}
        {% endfor %}
    {% endif %}
    {{ return(links) }}
{% endmacro %}


{#- with_moved([1, 2], {2: -1}) is [1, 2, 'moved_2']: a moved value is ranked and scored like any. -#}
{% macro with_moved(keys, links) %}
    {% set moved = [] %}
    {% for k in keys if k in links %}{% do moved.append('moved_' ~ k) %}{% endfor %}
    {{ return(keys + moved) }}
{% endmacro %}
