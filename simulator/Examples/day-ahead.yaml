# Twelve consumers tender their day to two generators, and six small renewables auction each hour.
#
# From the study: the mix of 60, 10 and 30 %, the generators' rule, the first one's price and capacity, and the 5 %.
# Ours, as its data is not public: the loads, the weather, the renewables, the second price and the tariff.
# Without load shifting:  --set 'participants.*.devices.load.shiftability=0'
# To follow the messages:  exchange simulate day-ahead --out day --trace
# On the chain, take a day of it:  exchange run day-ahead --set duration=1d
name: Day-ahead
timezone: Europe/Berlin
start: 2026-06-01T00:00
duration: 7d
slot: 1h
currency: EUR
location: {latitude: 52.5, longitude: 13.4}
tariff: {import: 0.30, export: 0.02}

participants:
  # At midnight each sends its demand curve, after shifting, to both generators, and awards the cheaper.
  - name: home
    count: 10
    tender: true
    devices: [{type: load, profile: home, annual_kwh: 12000, shiftability: 0.05}]
  - name: shop
    count: 2
    tender: true
    devices: [{type: load, profile: shop, annual_kwh: 30000, shiftability: 0.05}]

  # Each makes just what it has sold. `sell_price` is for the spot auction.
  - name: coal
    quote: {type: quadratic, price: 0.08, capacity_kw: 400}
    devices: [{type: power-station, kw: 400, sell_price: 0.15}]
  - name: gas
    quote: {type: quadratic, price: 0.085, capacity_kw: 400}
    devices: [{type: power-station, kw: 400, sell_price: 0.15}]

  # A consumer that wins a lot sells the energy that it replaces back to its generator.
  - name: solar
    count: 3
    lots: {price: 0.05}
    devices: [{type: pv, kw: 3}]
  - name: wind
    count: 3
    lots: {price: 0.06}
    devices: [{type: wind, kw: 3}]
