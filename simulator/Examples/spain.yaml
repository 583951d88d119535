# Spanish collective self-consumption: one roof's output is split among a building's flats by fixed coefficients.
#
# RATES CHANGE. Every rate here is illustrative: take your own from a current bill.
# From the sources: the members sign an agreement with each one's coefficient (Real Decreto 244/2019, annex I), and
# renewable energy that is self-consumed is exempt from tolls and charges.
#   https://energia.gob.es/electricidad/autoconsumo-electrico/Paginas/preguntas-frecuentes-autoconsumo.aspx
#   https://neuroenergia.com/la-nueva-norma-de-autoconsumo-explicada-al-detalle/
# Here the roof sells its energy and keeps what is not used, so its bill is the income that its owners divide.
# To see what the fixed coefficients leave unshared:  --set sharing.key=dynamic
name: Spanish building
timezone: Europe/Madrid
start: 2026-06-01T00:00
duration: 7d
slot: 1h
currency: EUR
location: {latitude: 39.47, longitude: -0.38}

tariff:
  import: 0.13                            # the supplier's price for energy alone, before VAT
  export: 0.05
  vat: 0.21
  charges:
    - name: tolls
      per_kwh:
        weekdays: {"00:00": 0.003, "08:00": 0.03, "10:00": 0.09, "14:00": 0.03, "18:00": 0.09, "22:00": 0.03}
        else: 0.003
      peers: 0

market: {mechanism: none}
sharing: {key: static, price: 0.07}

# Each `share` is a coefficient. A member who cannot use its part in an hour does not pass it on.
participants:
  - name: roof
    devices: [{type: pv, kw: 10}]
  - name: shop
    share: 0.30
    devices: [{type: load, profile: shop, annual_kwh: 14000}]
  - name: large-flat
    count: 3
    share: 0.15
    devices: [{type: load, profile: home, annual_kwh: 4000}]
  - name: small-flat
    count: 5
    share: 0.05
    devices: [{type: load, profile: home, annual_kwh: 2200}]
