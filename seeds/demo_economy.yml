# The economy behind demo_panel.csv. After a change, run: python seeds/make_demo.py
firms: 200
months: 182
agents: 16
seed: 2
demand: linear
supply_volatility: 0.07
latent_volatility: 0.03
entry_rate: 0.006
exit_rate: 0.003
delisting_rate: 0.002  # the smallest firms, as in a real market
# These tastes are made up. They are no finding about any real market.
characteristics:
  # Price times shares, which nobody demands. The within estimator sees a demand all the same.
  size: {taste: 0, taste_volatility: 0, persistence: 0.9999, moves_with_price: true}
  price_to_book: {taste: -0.025, taste_volatility: 0.003, persistence: 0.96}
  momentum: {taste: 0.02, taste_volatility: 0.003, persistence: 0.88}
  volatility: {taste: -0.008, taste_volatility: 0.001, persistence: 0.7}
  asset_growth: {taste: 0, taste_volatility: 0, persistence: 0.92}
  profit_margin: {taste: 0.02, taste_volatility: 0.002, persistence: 0.95}
