# An office, a hotel and a housing estate pool electricity and heat for a week, with a communal battery.
#
# From the study: the three kinds of microgrid, the pool's rule, and its price against the grid's.
# Ours, as its data is not public: every load, generator, boiler and battery, and the weather.
# More microgrids:  --set participants.office.count=100 (likewise hotel and housing)
name: Microgrid pool
timezone: Europe/London
start: 2026-04-13T00:00
duration: 7d
slot: 1h
currency: GBP
tariff: {import: 0.15, export: 0}

# Buyers come in a random order, and get all that they need or nothing.
market: {mechanism: pool, price: 0.11, service: whole}

# Heat has a book of its own, at the pool's price. A boiler makes up what is not bought.
heat: {}

templates:
  - &varied {size: [0.5, 1.5], noise: 0.15}               # how copies differ
  - &heating {type: heat-load, boiler_price: 0.15}

participants:
  - name: office
    count: 1
    generate: *varied
    devices:
      - {type: load, profile: office, annual_kwh: 200000}
      - {type: pv, kw: 80}
      - {type: chp, kw: 15}                               # it follows the office's own need for heat
      - {<<: *heating, loss_w_per_k: 3000}

  # Its engine runs flat out, and leaves heat to spare.
  - name: hotel
    count: 1
    generate: *varied
    devices:
      - {type: load, profile: hotel, annual_kwh: 550000}
      - {type: chp, kw: 70, mode: flat}
      - {<<: *heating, kw: 30, loss_w_per_k: 4000}

  - name: housing
    count: 1
    generate: *varied
    devices:
      - {type: load, profile: home, annual_kwh: 180000, noise: 0.1}
      - {type: pv, kw: 60}
      - {type: wind, kw: 30}
      - {<<: *heating, kw: 10, loss_w_per_k: 6000}

  # It keeps what the others leave in the pool, and gives it back when they are short.
  - name: store
    devices:
      - {type: battery, kwh: 200, kw: 50, soc: 0.1, policy: communal}
