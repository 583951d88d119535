# Two solar homes in Hamilton, New Zealand, share their surplus and a leased battery for a year.
#
# From the study: the year's load and generation, the homes' batteries and policies, the lease and its margins.
# Ours, as its data is not public: the weather, the habits, the tariff, the leased battery's power and the outage.
# With no leased battery, or two:  --set participants.leased.count=2
# On the chain, take a day of it:  exchange run nested-microgrids --set duration=1d
name: Nested microgrids
timezone: Pacific/Auckland
start: 2026-01-01T00:00
duration: 1y
slot: 1h
currency: NZD
location: {latitude: -37.79, longitude: 175.28}
tariff: {import: 0.30, export: 0.08}

# The two homes are a group within the street, and either group can carry on as an island.
zones:
  - {name: street}
  - {name: pair, parent: street}

participants:
  # The panels are sized to give the study's 4,843 and 4,171 kWh in this weather.
  - name: first
    zone: pair
    devices:
      - {type: load, profile: home, annual_kwh: 4879}
      - {type: pv, kw: 3.272}
      - {type: battery, kwh: 6.4, soc: 0.8, policy: buyer}
  - name: second
    zone: pair
    devices:
      - {type: load, profile: home, annual_kwh: 3804}
      - {type: pv, kw: 2.818}
      - {type: battery, kwh: 6.5, soc: 0.8, policy: neutral}

  # It bids half the import price, and asks nine tenths of it.
  - name: leased
    count: 1
    devices:
      - {type: battery, kwh: 14, soc: 0.8, policy: lease}

events:
  - {type: outage, zone: street, at: 18h, for: 2h}        # the street loses the grid,
  - {type: outage, zone: pair, at: 19h, for: 1h}          # and then the pair loses the street
