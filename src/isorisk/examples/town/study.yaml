# A mixed site beside a town, with a rail route, criteria, planning zones and domino effects.
format: 1
title: Works and railway beside a town
description: >
  An invented site and town. The equipment comes from a spreadsheet and the town from a GIS file.
  The railway's accident rates are illustrative.

site:
  origin: {lat: 49.80, lon: 18.25}
  boundary: [[-130, -90], [150, -90], [150, 90], [-130, 90]]

weather:   # with a station's record, write only:  file: station.epw
  wind_rose: {N: 0.12, NE: 0.11, E: 0.05, SE: 0.05, S: 0.14, SW: 0.30, W: 0.14, NW: 0.09}
  classes:
    - {stability: D, wind_speed: 5 m/s, period: day, probability: 0.44}
    - {stability: D, wind_speed: 5 m/s, period: night, probability: 0.33}
    - {stability: F, wind_speed: 1.5 m/s, period: night, probability: 0.23}

equipment:
  - file: equipment.csv

domino: {escalate: true, heat: 0.1, overpressure: 0.5, fragments: 0.01}   # the study's own judgement

routes:
  - name: Main line
    type: rail
    path: [[-1100, -330], [-200, -140], [400, -130], [1300, 120]]
    accidents:
      - name: LPG wagon bursts
        substance: propane
        release: {type: catastrophic, inventory: 45 t}
        vehicles: 1500 /yr
        per_vehicle_km: 5e-10
      - name: Petrol wagon spills
        substance: petrol
        event: {type: pool_fire, area: 600 m2}
        frequency_per_km: 2e-5 /yr

population:
  - {name: Town, file: town.geojson, area_per_person: 45 m2, occupancy: {day: 0.5, night: 1}}

buildings:
  - {name: Works office, at: [110, 60], people: 25, role: workers, presence: 0.22, occupancy: {day: 1, night: 0.12}}
  - {name: School, at: {lat: 49.8036, lon: 18.2566}, people: 300, use: vulnerable, indoors: 0.85, occupancy: {day: 0.6, night: 0}}

receptors:
  - {name: Nearest houses, at: [300, 190], use: residential}
  - {name: Sports field, at: [-260, 200], use: open_space}

criteria: {set: nsw}
emergency_zones: {least_frequency: 1e-7 /yr}
