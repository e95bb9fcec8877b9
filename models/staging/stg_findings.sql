{% set plan = study_plan() %}
{% set cells = ['return_value', 'delisting_return'] + value_columns(range(1, plan.n_values + 1)) %}
{% set no_keys = {'firm_id': 'null', 'observed_on': 'null'} %}
{% set no_example = dict(no_keys, source_row='null') %}
{% set of_repeats = {'source_row': 'first_row', 'other_row': 'last_row'} %}
{% set of_months = {'source': 0, 'source_row': 'null', 'observed_on': month_end('month_index')} %}

with given as {{ inlined() }} (
    select * from {{ ref('stg_rows') }}
),

repeats as {{ inlined() }} (
    select * from {{ ref('stg_repeats') }}
),

firm_months as {{ inlined() }} (
    select * from {{ ref('stg_firm_months') }}
),

read_counts as (
    select
        source,
        count(*) as rows_read
    from given
    group by source
),

kept_counts as (
    select
        source,
        count(*) as rows_kept,
        count(return_value) as all_returns,
        count(delisting_return) as delisting_returns,
        count(case when return_value != 0 then 1 end) as nonzero_returns,
        count(case when return_value != 0 and abs(return_value) < 0.2e0 then 1 end) as tiny_returns
    from ({{ distinct_rows(plan, ['return_value', 'delisting_return']) }}) as kept
    group by source
),

keyless_rows as (
    select
        source,
        source_row,
        case
            when not {{ any_present(cells) }} then 'empty_row'
            when firm_id is null then 'missing_id'
            else 'missing_date'
        end as lack
    from given
    where firm_id is null or observed_on is null
),

changed_cells as (
    select
        source,
        source_row,
        firm_id,
        observed_on,
        {{ each_element('cell_issues') }} as changed
    from given
    where cell_issues is not null
),

firm_ids as (
    select distinct firm_id from firm_months
),

spellings as (
    select
        count(*) as n_spellings,
        concat(min(firm_id), ' and ', max(firm_id)) as both_ids
    from firm_ids
    group by lower(firm_id)
    having count(*) > 1
),

cases as (
    select {{ finding_columns("'rows_read'", n_rows='rows_read', overrides=no_example) }}
    from read_counts

    {% for name in [
        'rows_kept', 'all_returns', 'delisting_returns', 'nonzero_returns', 'tiny_returns'
    ] %}
        union all
        select {{ finding_columns("'" ~ name ~ "'", n_rows=name, overrides=no_example) }}
        from kept_counts
    {% endfor %}

    union all
    select {{ finding_columns('lack', overrides=no_keys) }}
    from keyless_rows

    union all
    select {{ finding_columns('changed.issue', 'changed.column_name', overrides={
        'found_text': 'changed.example', 'reader_action': 'changed.action'
    }) }}
    from changed_cells

    {% for finding, column, condition in cell_checks(plan) %}
        union all
        select {{ finding_columns("'" ~ finding ~ "'", "'" ~ column ~ "'", column) }}
        from given
        where {{ condition }} and firm_id is not null and observed_on is not null
    {% endfor %}

    {% if panel_layout(plan).is_shifted %}
        union all
        select {{ finding_columns("'keys_only'") }}
        from given
        where not {{ any_present(cells) }} and firm_id is not null and observed_on is not null
    {% endif %}

    -- One row of each set of repeats stays, and it is a filled one if there is any.
    {% for name, n_rows in [
        ('repeated_key', 1),
        ('empty_row', 'least(n_empty, n_rows - 1)'),
        ('repeated_row', 'n_rows - 1 - least(n_empty, n_rows - 1)'),
    ] %}
        union all
        select {{ finding_columns("'" ~ name ~ "'", n_rows=n_rows, overrides=of_repeats) }}
        from repeats
    {% endfor %}

    union all
    select {{ finding_columns("'conflict'", 'conflict_cell', 'conflict_low', overrides=dict(
        of_repeats, other_value='conflict_high'
    )) }}
    from repeats
    where conflict_cell is not null

    union all
    select {{ finding_columns("'similar_ids'", "'firm_id'", n_rows='n_spellings', overrides=dict(
        no_example, source=0, found_text='both_ids'
    )) }}
    from spellings

    union all
    select {{ finding_columns("'total_loss'", "'return_value'", overrides=of_months) }}
    from firm_months
    where is_total_loss

    union all
    select {{ finding_columns(
        "case when failed_filter is null then 'not_in_panel' else 'failed_filter' end",
        "'filter_' || failed_filter",
        overrides=of_months
    ) }}
    from firm_months
    where not is_scored
),

-- The example is the file's first case, whatever order the engine reads in. Cases with keys come
-- first, since DuckDB's min_by would fill a missing key in from another case.
ordered_cases as (
    select
        *,
        concat_ws(
            ' ',
            case when firm_id is null or observed_on is null then 'keyless' else 'keyed' end,
            lpad(cast(source_row as string), 12, '0'),
            firm_id,
            cast(observed_on as string),
            found_text
        ) as place
    from cases
    where n_rows > 0
)

select
    finding,
    source,
    cell,
    {% for column in [
        'firm_id', 'observed_on', 'source_row', 'other_row', 'found_value', 'other_value',
        'found_text', 'reader_action'
    ] %}
        min_by({{ column }}, place) as {{ column }},
    {% endfor %}
    cast(sum(n_rows) as bigint) as n_rows
from ordered_cases
group by finding, source, cell
