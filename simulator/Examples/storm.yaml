# A storm cuts a valley off the grid, and the exchange keeps its clinic and waterworks supplied.
#
# Compare unserved_kwh with unserved_alone_kwh in the results, or try it with no battery opted in:
#   exchange simulate storm --set 'participants.*.devices.battery.emergency=false'
name: Storm
timezone: Europe/Berlin
start: 2026-09-21T06:00
duration: 1d
slot: 30m
step: 5m
location: {latitude: 47.9, longitude: 8.0}
tariff: {import: 0.32, export: 0.08}
market: {emergency_cap: 0.60}

zones:
  - {name: village}
  - {name: hill, parent: village, limit_kw: 15, fee: 0.01}
  - {name: farms, parent: hill, limit_kw: 10, fee: 0.01}

# The regional grid: 72 kW of imbalance moves it by one hertz.
frequency: {load_kw: 1200, rated_kw: 120}

participants:
  - {name: utility}
  - {name: clinic, tier: 1, devices: [{type: load, kw: {"00:00": 4, "07:00": 7, "19:00": 5}}]}
  - {name: waterworks, zone: hill, tier: 2, devices: [{type: load, kw: 3}]}
  - {name: flat, count: 4, devices: [{type: load, profile: home, annual_kwh: 2500}]}
  - name: house
    count: 4
    forecast: {error: 0.1}
    standby_per_day: 0.20           # what the operator pays for opting in
    devices:
      - {type: load, profile: home, annual_kwh: 4200}
      - {type: pv, kw: 7}
      - {type: battery, kwh: 12, kw: 5, reserve: 0.2, emergency: true}
  - name: chalet
    count: 2
    zone: hill
    devices:
      - {type: load, profile: home, annual_kwh: 3500}
      - {type: pv, kw: 5}
      - {type: battery, kwh: 10, kw: 4}   # kept for its owner
  - name: dairy
    zone: farms
    devices:
      - {type: load, kw: {"00:00": 2, "05:00": 6, "08:00": 2, "17:00": 6, "20:00": 2}}
      - {type: generator, name: biogas, kw: 9}

events:
  # A power station trips; batteries hold the frequency at the edge of its band.
  - {type: imbalance, kw: -55, at: 2026-09-21T15:40, for: 3m}
  # The grid fails in mid-slot, and the valley trades as an island.
  - {type: outage, zone: village, at: 2026-09-21T16:10, for: 10h}
  - {type: emergency, participant: clinic, at: 2026-09-21T16:15, for: 10h}
  - {type: emergency, participant: waterworks, at: 2026-09-21T17:00, for: 9h}
  # A falling tree splits the island in two, and later the biogas engine stalls.
  - {type: outage, zone: hill, at: 2026-09-21T19:20, for: 3h}
  - {type: failure, participant: dairy, device: biogas, at: 2026-09-21T23:45, for: 1h}
