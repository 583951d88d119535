# An Austrian renewable energy community, whose shared energy pays a reduced network charge.
#
# RATES CHANGE. Every rate here is illustrative: take your own from a current bill and your grid operator.
# From the sources: members keep their suppliers, and shared energy is spared the fees of the higher network levels,
# and some levies.
#   https://energiegemeinschaften.gv.at/erneuerbare-energie-gemeinschaften-eeg
#   https://energycommunitieshub.com/country/austria/
#   https://www.eeg-premstaetten.at/wie-funktioniert-eine-energiegemeinschaft
name: Austrian community
timezone: Europe/Vienna
start: 2026-06-01T00:00
duration: 7d
slot: 15m
currency: EUR
location: {latitude: 47.07, longitude: 15.44}

tariff:
  import: 0.15                            # the supplier's price for energy alone, before VAT
  export: 0.06
  vat: 0.20
  charges:
    - {name: network, per_kwh: 0.08, peers: 0.035}    # a regional community uses more levels, and saves less
    - {name: levies, per_kwh: 0.025, peers: 0}

# No auction: the meters say what was shared, and the members agree on its price.
market: {mechanism: none}
sharing: {key: dynamic, price: 0.11}

participants:
  - name: school
    devices: [{type: load, profile: shop, annual_kwh: 15000}, {type: pv, kw: 20}]
  - name: farm
    devices: [{type: load, profile: home, annual_kwh: 9000}, {type: pv, kw: 12}]
  - name: bakery
    devices: [{type: load, profile: shop, annual_kwh: 30000}]
  - name: home
    count: 8
    devices: [{type: load, profile: home, annual_kwh: 3500}]
