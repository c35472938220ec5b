format: 1
title: Equipment, trees, a route and criteria
site:
  origin: {crs: "EPSG:32633", x: 500000, y: 5540000}
  boundary: [[-60, -60], [60, -60], [60, 60], [-60, 60]]
weather:
  classes:
    - {stability: D, wind_speed: 5 m/s, period: day, probability: 0.44}
    - {stability: D, wind_speed: 5 m/s, period: night, probability: 0.56}
equipment:
  - file: plant.csv
  - {name: Line, type: pipe, substance: propane, bore: 50 mm, length: 20 m, isolation: {type: remote},
     frequencies_per_metre: {leak: 0 /yr}, age: 20 yr, weibull: {shape: 2, scale: 1000 yr}}
scenarios:
  - {name: Blast, event: {type: explosive, mass: 500 kg}, frequency: {sequence: Bad}}
trees:
  gates: {Start: {and: [Upset, Guards]}, Guards: {at_least: 2, of: [A, B]}}
  events:
    Upset: {frequency: 0.1 /yr}
    A: {failure_rate: 0.05 /yr, test_interval: 1 yr}
    B: {failure_rate: 0.05 /yr, test_interval: 1 yr}
  common_causes: [{name: Pair, members: [A, B], model: beta, factors: [0.1]}]
  event_trees: [{name: After, start: Start, tree: {ask: Lit, probability: 0.1, yes: Bad, no: Fine}}]
ignition_sources: [{name: Boiler, type: boiler, at: [40, 10]}]
congested_areas: [{name: Rack, polygon: [[25, -10], [45, -10], [45, 10]], strength: 7}]
domino: {escalate: true, fragments: 0.01}
routes:
  - name: Road
    type: road
    path: [[-600, 100], [600, 100]]
    accidents: [{name: Load, event: {type: explosive, mass: 1 t}, vehicles: 500 /yr, per_vehicle_km: 1e-8}]
establishments: [{name: Neighbour, study: neighbour.yml, at: [0, 200]}]
population:
  - {name: Houses, polygon: [[70, 70], [150, 70], [150, 150]], area_per_person: 100 m2, occupancy: {day: 0.5, night: 1}}
buildings:
  - {name: Office, at: {x: 500030, y: 5540030}, people: 8, role: workers, presence: 0.22, escape_factor: 0.9}
receptors: [{name: School, at: {lat: 50.013, lon: 15.001}, use: vulnerable}]
criteria: {set: flanders, individual: [{for: workers, intolerable: 1e-3 /yr, acceptable: 1e-6 /yr}]}
emergency_zones: {least_frequency: 1e-7 /yr}
risk: {contours: [1e-6 /yr], profiles: [{bearing: 45 deg}]}
