# The demo. Its panel is simulated, from demo_economy.yml: no firm in it exists.
panel: demo_panel.csv
id_column: firm_id
date_column: month
return_column: return
characteristics: [size, price_to_book, momentum, volatility, asset_growth, profit_margin]
specifications:
  baseline:
    characteristics: [size, price_to_book, momentum]
  extended:
    characteristics: [size, price_to_book, momentum, volatility, asset_growth, profit_margin]
windows: [12, 60]
standard_errors: [by_month, by_firm_and_month]
extras: [forecasts, optimal_weights, signal_decay, spline]
sorts:
  size: {by: size, weights: size}
  momentum: {by: momentum, weights: size}
  size_value: {by: [size, price_to_book], groups: [2, [30, 70]], weights: size, rebalance_month: 6}
trading_cost: 0.002
