{#-
    The rows of `ranks`, with the normal quantile of `u_k` as `quantile_k` for each key k, by
    Wichura's algorithm AS 241 (accurate to about 1e-16). No rank lies in the algorithm's far tail,
    below 1e-11, and `r_k` is negative in the near one. The rank 1, which only `ecdf` gives, gets
    a quantile above all others.
-#}
{% macro normal_quantiles(ranks, keys) -%}
    select
        *
        {%- for k in keys %},
        case
            when r_{{ k }} >= 0 then central_{{ k }}
            when u_{{ k }} = 1 then 9
            else sign(u_{{ k }} - 0.5e0) * {{ polynomial('tail_' ~ k, [
                '1.42343711074968357734e0', '4.63033784615654529590e0', '5.76949722146069140550e0',
                '3.64784832476320460504e0', '1.27045825245236838258e0', '2.41780725177450611770e-1',
                '2.27238449892691845833e-2', '7.74545014278341407640e-4'
            ]) }} / {{ polynomial('tail_' ~ k, [
                '1e0', '2.05319162663775882187e0', '1.67638483018380384940e0',
                '6.89767334985100004550e-1', '1.48103976427480074590e-1', '1.51986665636164571966e-2',
                '5.47593808499534494600e-4', '1.05075007164441684324e-9'
            ]) }}
        end as quantile_{{ k }}
        {%- endfor %}
    from (
        {#- The central formula has no pole in [0, 1], and is faster on all rows than in a `case`. #}
        select
            *
            {%- for k in keys %},
            (u_{{ k }} - 0.5e0) * {{ polynomial('r_' ~ k, [
                '3.3871328727963666080e0', '1.3314166789178437745e2', '1.9715909503065514427e3',
                '1.3731693765509461125e4', '4.5921953931549871457e4', '6.7265770927008700853e4',
                '3.3430575583588128105e4', '2.5090809287301226727e3'
            ]) }} / {{ polynomial('r_' ~ k, [
                '1e0', '4.2313330701600911252e1', '6.8718700749205790830e2',
                '5.3941960214247511077e3', '2.1213794301586595867e4', '3.9307895800092710610e4',
                '2.8729085735721942674e4', '5.2264952788528545610e3'
            ]) }} as central_{{ k }},
            case
                when r_{{ k }} < 0 and u_{{ k }} < 1
                    then sqrt(-ln(least(u_{{ k }}, 1 - u_{{ k }}))) - 1.6e0
            end as tail_{{ k }}
            {%- endfor %}
        from (
            select
                *
                {%- for k in keys %},
                0.180625e0 - (u_{{ k }} - 0.5e0) * (u_{{ k }} - 0.5e0) as r_{{ k }}
                {%- endfor %}
            from {{ ranks }}
        ) as arguments
    ) as both_formulas
{%- endmacro %}


{#- Horner's form; the coefficients run from the constant up. -#}
{% macro polynomial(x, coefficients) -%}
    ({{ coefficients | join(' + ' ~ x ~ ' * (') }}{{ ')' * (coefficients | length) }}
{%- endmacro %}
