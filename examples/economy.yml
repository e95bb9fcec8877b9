# A market to simulate: chardemand simulate --config examples/economy.yml --out economy
# docs/theory.md describes every key.
firms: 500
months: 180
agents: 16
seed: 7
demand: linear
supply_volatility: 0.05
latent_volatility: 0.02
entry_rate: 0.005
exit_rate: 0.005
characteristics:
  value: {taste: 0.03, taste_volatility: 0.005}
  size: {taste: -0.04, taste_volatility: 0.004, persistence: 0.95}
  # Nobody knows this score, and so nobody demands it, before month 100.
  green: {taste: 0.04, taste_volatility: 0.003, first_month: 100}
