# Three homes run the same appliances at once, by forecast or under a price limit, while two firms hedge.
#
# From the study: the three patterns, and trading by spot, a temperature-indexed forward and an option.
# Ours, as its data is not public: every price, size and time, and the weather.
name: Smart appliances
timezone: Europe/Berlin
start: 2026-05-11T07:00
duration: 7d
slot: 30m
currency: EUR
tariff:
  import: {"00:00": 0.18, "06:00": 0.32, "10:00": 0.24, "17:00": 0.42, "22:00": 0.26}
  export: 0.07

templates:
  - &washer {type: appliance, name: washer, kw: 1.2, runs_for: 90m, earliest: "07:00", latest: "21:00"}
  - &dishes {type: appliance, name: dishes, kw: 1, runs_for: 2h, earliest: "19:00", latest: "07:00"}
  - &pump {type: appliance, name: pump, kw: 0.8, runs_for: 4h, earliest: "07:00", latest: "22:00", interruptible: true}
  - &forecast {pattern: prediction}
  - &limit {pattern: acceptance, max_price: 0.20}

participants:
  # The homes have no other load, so their bills are what each pattern costs.
  - name: normal
    devices: [*washer, *dishes, *pump]
  - name: prediction
    devices: [{<<: [*washer, *forecast]}, {<<: [*dishes, *forecast]}, {<<: [*pump, *forecast]}]
  - name: acceptance                                      # a job that is never cheap enough stays undone
    devices: [{<<: [*washer, *limit]}, {<<: [*dishes, *limit]}, {<<: [*pump, *limit]}]

  - {name: roof, devices: [{type: pv, kw: 12}]}
  - {name: biogas, devices: [{type: generator, kw: 3}]}
  - {name: dairy, devices: [{type: load, kw: 2}]}
  - {name: pub, devices: [{type: load, kw: {"00:00": 0.5, "17:00": 3}}]}

contracts:
  # The dairy's price rises by half a cent for each degree above 15 °C, as an oracle reports it.
  - type: forward
    buyer: dairy
    seller: biogas
    kw: 2
    price: {base: 0.16, per_degree: 0.005, reference: 15, min: 0.10, max: 0.24}

  # The pub pays once for the right to buy at 0.28, and uses it whenever its supplier asks more.
  - {type: call, holder: pub, writer: biogas, kw: 1, strike: 0.28, premium: 2}
