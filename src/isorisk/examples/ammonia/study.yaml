# An ammonia refrigeration plant at a cold store: two-phase jets, a gas leak and a cold pool.
format: 1
title: Cold store with ammonia refrigeration
description: >
  An invented plant that holds 8 t of ammonia, with a housing estate 250 m to the north-east.
  The frequencies are illustrative. Every model is isorisk's default.

site:
  temperature: 12 degC
  roughness: 0.3 m   # an industrial estate

weather:
  wind_rose: {N: 0.08, NE: 0.09, E: 0.08, SE: 0.08, S: 0.15, SW: 0.24, W: 0.18, NW: 0.10}
  classes:
    - {stability: B, wind_speed: 3 m/s, probability: 0.15}
    - {stability: D, wind_speed: 5 m/s, probability: 0.55}
    - {stability: E, wind_speed: 3 m/s, probability: 0.15}
    - {stability: F, wind_speed: 1.5 m/s, probability: 0.15}

scenarios:
  - name: Receiver, 25 mm hole
    at: [0, 0]
    substance: ammonia
    release: {hole: 25 mm, inventory: 5 t, temperature: 30 degC, height: 1 m}
    frequency: 1e-5 /yr

  - name: Receiver fails
    at: [0, 0]
    substance: ammonia
    release: {type: catastrophic, inventory: 5 t, temperature: 30 degC}
    frequency: 5e-7 /yr

  - name: Liquid line breaks
    at: [20, 10]
    substance: ammonia
    release: {type: pipe_rupture, hole: 50 mm, length: 20 m, inventory: 5 t, temperature: 30 degC, height: 3 m}
    frequency: 4e-5 /yr

  - name: Hot gas line on the roof
    at: [-15, 25]
    substance: ammonia
    release: {type: gas, hole: 40 mm, pressure: 11 barg, temperature: 90 degC, height: 9 m, duration: 10 min}
    frequency: 1e-4 /yr

  - name: Low-pressure vessel drains
    at: [35, -10]
    substance: ammonia
    release: {type: liquid, hole: 50 mm, inventory: 3 t, temperature: -30 degC, bund: 60 m2}
    frequency: 1e-5 /yr

population:
  - {name: Estate, polygon: [[170, 180], [520, 130], [560, 420], [220, 480]], people: 900}
  - {name: Sports ground, polygon: [[-330, -60], [-210, -60], [-210, 40], [-330, 40]], people: 15, indoors: 0}

buildings:
  - {name: Packing hall, polygon: [[50, 20], [110, 20], [110, 60], [50, 60]], people: 25}

receptors:
  - {name: Nearest house, at: [170, 180]}
  - {name: School, at: [400, 330]}

models:
  air_changes: 1 /h   # people indoors breathe what leaks in

thresholds:   # for `isorisk effects`; take real ones from your own regulator
  - {name: warn the public, concentration: 300 ppm}
