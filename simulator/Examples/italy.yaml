# An Italian renewable energy community, which is paid an incentive for each kWh that it shares.
#
# RATES CHANGE. The 110 EUR/MWh is that of the decree of 16 September 2020, which closed to new communities in April
# 2024; since then the rate depends on the plant's size and region. Every other rate here is illustrative.
# From the sources: shared energy is the lesser of what members feed in and what they take, hour by hour.
#   https://newsprima.it/rubriche/la-mia-casa-dolce-casa/cosa-sono-le-comunita-di-energia-rinnovabile
#   https://www.confindustria-am.it/servizi/energia-e-sostenibilita/circolari/la-tariffa-incentivante-per-la-remunerazione-degli-impianti-che-utilizzano-fonti-di-energia-rinnovabile-d-lgs-16-settembre-2020
#   https://gse.it/servizi-per-te_site/autoconsumo_site/gruppi-di-autoconsumatori-e-comunita-di-energia-rinnovabile_site/Pagine/Disciplina-transitoria.aspx
#   https://www.confcooperative.it/rsscircolarimarche/circ-n-4-2024
name: Italian community
timezone: Europe/Rome
start: 2026-06-01T00:00
duration: 7d
slot: 1h
currency: EUR
location: {latitude: 44.49, longitude: 11.34}

# Sharing is only on paper: everyone pays the whole retail price for all that the meter takes. So energy has one price,
# the rest of the retail price is a charge that peers pay too, and the community saves the incentive and nothing else.
tariff:
  import: 0.10
  export: 0.10
  vat: 0.10
  charges:
    - {name: retail, per_kwh: 0.14}                   # the supplier's margin, the network and levies
    - {name: incentive, peers: -0.11, vat: false}     # shown on the takers' bills; a community divides it as it agrees

market: {mechanism: none}
sharing: {key: dynamic}

participants:
  - name: town-hall
    devices: [{type: load, profile: shop, annual_kwh: 12000}, {type: pv, kw: 30}]
  - name: workshop
    devices: [{type: load, profile: shop, annual_kwh: 25000}]
  - name: home
    count: 10
    devices: [{type: load, profile: home, annual_kwh: 2700}]
