# Twenty homes, a bakery and a shop on a summer's day, with panels, batteries, cars and a shared store.
# Every key is described in docs/scenarios.md and docs/devices.md.
name: Neighbourhood
timezone: Europe/Madrid
start: 2026-07-15T00:00
duration: 1d
slot: 15m
currency: EUR
seed: 1                                   # draws the weather and everyone's habits
location: {latitude: 39.47, longitude: -0.38}

# What the suppliers charge and pay. Neighbours trade between the two prices.
tariff:
  import: {"00:00": 0.17, "08:00": 0.25, "18:00": 0.36, "22:00": 0.25}
  export: 0.06

# The hill hangs on one cable, which carries 15 kW of trade for a cent a kWh.
zones:
  - {name: high-street}
  - {name: hill, parent: high-street, limit_kw: 15, fee: 0.01}

participants:
  # No roof of their own: they buy their neighbours' sun.
  - name: flat
    count: 6
    devices:
      - {type: load, profile: home, annual_kwh: 2400}
      - {type: water-heater, kw: 1.5, litres: 100, inlet: 20, showers: 2}
      - {type: air-conditioner, kw: 2.5, setpoint: 24, initial: 24, volume_m3: 160, area_m2: 180, r_value: 0.8}

  # Panels to the south, and a wash that waits for them.
  - name: terrace
    count: 5
    devices:
      - {type: load, profile: home, annual_kwh: 3400}
      - {type: pv, kw: 4, tilt: 25}
      - {type: appliance, name: washer, kw: 1.2, runs_for: 90m, earliest: "08:00", latest: "20:00", pattern: prediction}

  # The battery serves the house first, sells what it holds above 60 %, and would help in an emergency.
  - name: villa
    count: 4
    zone: hill
    devices:
      - {type: load, profile: home, annual_kwh: 4800}
      - {type: pv, kw: 6, tilt: 20, azimuth: 220}
      - {type: battery, kwh: 13.5, kw: 5, soc: 0.35, sell_above: 0.6, emergency: true}
      - {type: air-conditioner, kw: 4, setpoint: 24, initial: 24, volume_m3: 350, area_m2: 380, r_value: 1.1}

  # The car charges when the night is cheapest.
  - name: commuter
    count: 3
    zone: hill
    devices:
      - {type: load, profile: home, annual_kwh: 3600}
      - {type: pv, kw: 3, azimuth: 110}
      - {type: ev, kw: 3.7, soc: 0.62, leaves: "07:45", returns: "18:30", policy: optimal}

  # The pool's pump bids for cheap power, and follows what it wins.
  - name: cottage
    count: 2
    devices:
      - {type: load, profile: home, annual_kwh: 3000}
      - {type: appliance, name: pool-pump, kw: 1.1, runs_for: 5h, earliest: "09:00", latest: "21:00",
         pattern: prediction, interruptible: true}

  # A day drawn by the hour: the ovens are on before dawn.
  - name: bakery
    devices:
      - type: load
        annual_kwh: 42000
        profile: [2, 2, 2, 9, 12, 12, 10, 8, 7, 6, 6, 6, 5, 5, 3, 3, 3, 4, 4, 3, 2, 2, 2, 2]

  - name: grocer
    devices:
      - {type: load, profile: shop, annual_kwh: 55000}
      - {type: pv, kw: 8, tilt: 10}

  # A shared battery buys at half the import price and sells at nine tenths of it.
  - name: store
    devices:
      - {type: battery, kwh: 40, kw: 12, soc: 0.1, policy: lease}
