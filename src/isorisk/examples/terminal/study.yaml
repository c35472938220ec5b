# A fuel terminal given as a list of equipment, with a fault tree for overfilling a petrol tank.
format: 1
title: Fuel terminal
description: >
  An invented terminal. Its leaks and their frequencies are derived from the equipment list.
  The overfill comes from a fault tree and an event tree, whose values are illustrative.

weather:
  wind_rose: {N: 0.08, NE: 0.09, E: 0.08, SE: 0.08, S: 0.15, SW: 0.24, W: 0.18, NW: 0.10}
  classes:
    - {stability: D, wind_speed: 5 m/s, probability: 0.75}
    - {stability: F, wind_speed: 1.5 m/s, probability: 0.25}

equipment:
  - {name: Petrol tank, type: floating_roof_tank, substance: petrol, at: [0, 0], inventory: 3000 t,
     diameter: 20 m, height: 15 m, bund: 2500 m2, age: 44 yr}
  - {name: Diesel tanks, type: atmospheric_tank, substance: diesel, at: [-70, 0], count: 2, inventory: 2000 t, bund: 2000 m2}
  - {name: Loading pumps, type: pump, substance: petrol, at: [55, -35], count: 2, hours: 2000 h/yr,
     bore: 150 mm, pressure: 4 barg, rate: 45 kg/s, bund: 120 m2, isolation: {type: automatic}}
  - {name: Line to the gantry, type: pipe, substance: petrol, at: [80, -45], bore: 150 mm, length: 50 m,
     pressure: 4 barg, rate: 45 kg/s, isolation: {type: remote}}
  - {name: Loading arms, type: arm, substance: petrol, at: [110, -55], count: 2, hours: 1500 h/yr,
     bore: 100 mm, pressure: 2 barg, rate: 25 kg/s, bund: 200 m2, isolation: {type: automatic}}
  - {name: Road tankers, type: atmospheric_tanker, substance: petrol, at: [110, -55], count: 2, hours: 2000 h/yr,
     inventory: 25 t, bore: 100 mm}

scenarios:   # what no standard leak covers
  - name: Overfill, stopped by the operator
    substance: petrol
    release: &cascade {type: liquid, rate: 110 kg/s, duration: 5 min, airborne_fraction: 0.15, bund: 2500 m2}
    frequency: {sequence: Short overfill}
  - name: Overfill, unnoticed
    substance: petrol
    release: {<<: *cascade, duration: 30 min}
    frequency: {sequence: Long overfill}

trees:
  gates:
    Tank overfills: {and: [Filling goes too far, No response to the alarm, No automatic trip]}
    Filling goes too far: {or: [Wrong tank lined up, Ullage misjudged]}
    No response to the alarm: {or: [Level gauge stuck, Control room unattended]}
    No automatic trip: {or: [Both switches fail, Inlet valve sticks]}
    Both switches fail: {and: [Switch A fails, Switch B fails]}
    Spill goes unseen: {or: [Gas detector fails, Control room unattended]}
  events:
    Wrong tank lined up: {frequency: 0.1 /yr}
    Ullage misjudged: {frequency: 0.3 /yr}
    Level gauge stuck: {failure_rate: 0.2 /yr, test_interval: 90 day}
    Control room unattended: {probability: 0.03}
    Switch A fails: {failure_rate: 5e-6 /h, test_interval: 1 yr}
    Switch B fails: {failure_rate: 5e-6 /h, test_interval: 1 yr}
    Inlet valve sticks: {probability: 2e-3}
    Gas detector fails: {failure_rate: 1 /yr, repair_time: 1 week}
  common_causes:
    - {name: Switches, members: [Switch A fails, Switch B fails], model: beta, factors: [0.1]}
  event_trees:
    - name: Overfill
      start: Tank overfills
      tree:   # an unattended control room defeats both the alarm and the detector
        ask: Spill goes unseen
        yes: {ask: Patrol finds it, probability: 0.3, yes: Short overfill, no: Long overfill}
        no: Short overfill

ignition_sources:
  - {name: Tanker engines, at: [120, -65], type: vehicle, present: 0.4}
  - {name: Boiler house, at: [60, 70], type: boiler_indoors}
  - {name: Access road, at: [-20, -130], type: vehicle, present: 0.2}

congested_areas:
  - {name: the pump station, polygon: [[40, -50], [70, -50], [70, -22], [40, -22]], height: 4 m, strength: 6}

population:
  - {name: Business park, polygon: [[130, 40], [330, 40], [330, 220], [130, 220]], people: 250, indoors: 0.9}

buildings:
  - {name: Control room, at: [95, -5], people: 3}

receptors:
  - {name: Nearest office, at: [130, 40]}
