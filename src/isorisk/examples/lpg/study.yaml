# An LPG depot: jet fires, flash fires, explosions, a BLEVE and a diesel bund fire.
format: 1
title: LPG depot
description: >
  An invented depot with two 50 t tanks, a tanker bay and a diesel tank, beside a trading estate.
  The frequencies are illustrative. Every model is isorisk's default.

weather:
  wind_rose: [0.06, 0.07, 0.08, 0.06, 0.05, 0.06, 0.09, 0.14, 0.15, 0.11, 0.07, 0.06]
  classes:
    - {stability: D, wind_speed: 5 m/s, probability: 0.6}
    - {stability: D, wind_speed: 9 m/s, probability: 0.2}
    - {stability: F, wind_speed: 1.5 m/s, probability: 0.2}

scenarios:
  - name: Tanks, 10 mm hole
    at: [0, 0]
    substance: LPG
    release: {hole: 10 mm, inventory: 50 t, height: 1 m}
    frequency: {parts: [{name: Tank, count: 2, frequency: 1e-5 /yr}]}

  - name: Tanks, outlet breaks
    at: [0, 0]
    substance: LPG
    release: {hole: 80 mm, inventory: 50 t, height: 1 m}
    congestion: {volume: 1500 m3, strength: 7}   # the filling shed and its pipework
    frequency: 1e-6 /yr

  - name: Tank fails
    at: [0, 0]
    substance: LPG
    release: {type: catastrophic, inventory: 50 t}
    frequency: 1e-6 /yr

  - name: Hose bursts
    at: [60, -30]
    substance: LPG
    release: {type: pipe_rupture, hole: 50 mm, length: 5 m, duration: 2 min, height: 1 m}
    ignition: {delayed: 0.3}   # few ignition sources near the bay
    frequency: 2e-4 /yr

  - name: Tanker BLEVE
    at: [60, -30]
    substance: LPG
    release: {type: catastrophic, inventory: 20 t, temperature: 55 degC}   # heated by a fire until it bursts
    ignition: {immediate: 1, fireball: 1}
    frequency: 6e-7 /yr

  - name: Diesel bund fire
    at: [-70, 20]
    substance: diesel
    event: {type: pool_fire, area: 300 m2}
    frequency: 6e-5 /yr

population:
  - {name: Trading estate, polygon: [[170, -120], [380, -120], [380, 120], [170, 120]], people: 150, indoors: 0.8}
  - {name: Village, polygon: [[-150, 280], [200, 260], [220, 480], [-130, 500]], people: 500}

buildings:
  - {name: Office, at: [-30, -70], people: 6}

receptors:
  - {name: Gate, at: [110, -60]}
  - {name: Nearest house, at: [20, 270]}
