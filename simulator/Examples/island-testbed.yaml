# Four solar homes on Oahu trade by the minute with a bare home, supply a hospital and steady the frequency.
#
# From the study: the devices, the flat tariff, the price strategies and the times of the emergencies.
# Ours, as its data is not public: the weather, the showers, the other loads, the export price and the imbalances.
# For its time-of-use tariff:
#   --set 'tariff.import={"00:00": 0.495, "09:00": 0.305, "17:00": 0.573, "22:00": 0.495}'
name: Island testbed
timezone: Pacific/Honolulu
start: 2026-07-15T00:00
duration: 1d
slot: 1m
step: 1s
currency: USD
location: {latitude: 21.3, longitude: -157.86}
tariff: {import: 0.28, export: 0.10}
market: {emergency_cap: 0.60}

# A small grid: 10 kW of imbalance moves it by one hertz.
frequency: {nominal_hz: 60, load_kw: 100, rated_kw: 24}

templates:
  - &cooling {type: air-conditioner}
  - &hot-water {type: water-heater, showers: 3}
  - &other {type: load, profile: home, annual_kwh: 2000}
  - &panels {type: pv, kw: 5.72, tilt: 20}                # 13 × 440 W
  - &battery {type: battery, sell_above: 0.65, emergency: true}

participants:
  - {name: bare, devices: [*cooling, *hot-water, *other]}
  - {name: constant, strategy: {sell: constant}, devices: [*cooling, *hot-water, *other, *panels, *battery]}
  - {name: average, strategy: {sell: average}, devices: [*cooling, *hot-water, *other, *panels, *battery]}
  - {name: undercut, strategy: {sell: undercut}, devices: [*cooling, *hot-water, *other, *panels, *battery]}
  - name: adaptive
    strategy: {sell: adaptive}
    devices: [*cooling, *hot-water, *other, *panels, {<<: *battery, soc: 0.12}]   # starts nearly empty
  - {name: hospital, tier: 1, devices: [{type: load, kw: 6}]}
  - {name: utility}

events:
  - {type: emergency, participant: hospital, at: 28402s, for: 3515s}
  - {type: emergency, participant: hospital, at: 62391s, for: 3720s}
  - {type: imbalance, kw: 9, at: 12h, for: 5m}            # load is lost at noon: panels are curtailed
  - {type: imbalance, kw: -12, at: 15h, for: 5m}          # a generator trips: batteries and thermostats answer
