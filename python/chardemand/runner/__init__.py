"""Start dbt, on either engine, for a run or a placebo. Nothing else imports dbt."""
