format: 1
title: Every key of a toxic study
description: Stored to hold the format still.
site: {temperature: 10 degC, pressure: 990 hPa, origin: {lat: 49.8, lon: 18.25}}
weather:
  wind_rose: {N: 0.2, E: 0.1, S: 0.3, W: 0.4}
  classes:
    - {stability: D, wind_speed: 5 m/s, probability: 80 %}
    - {name: Night, stability: F, wind_speed: 2 m/s, probability: 0.2, wind_rose: [0.5, 0.25, 0.25]}
substances:
  Product A:
    based_on: chlorine
    molar_mass: 71 g/mol
    liquid_density: 1420 kg/m3
    heat_capacity_ratio: 1.32
    boiling_point: -34 degC
    latent_heat: 285 kJ/kg
    liquid_heat_capacity: 0.95 kJ/kg/K
    probit: {a: -6.35, b: 0.5, n: 2.75, concentration: mg/m3, time: min}
scenarios:
  - name: Liquid
    at: [10, -5]
    substance: Product A
    release: {type: liquid, hole: 10 mm, pressure: 5 barg, temperature: 12 degC, head: 2 m,
      discharge_coefficient: 0.62, airborne_fraction: 1, duration: 20 min, height: 1 m, inventory: 1 t}
    frequency: {parts: [{name: Flange, count: 4, frequency: 1e-5 /yr}]}
    hazard_hours: 2000 h/yr
  - {name: Gas, substance: ammonia, frequency: {median: 1e-5 /yr, error_factor: 3},
     release: {type: gas, hole: 50 mm, pressure: 500 kPa abs, temperature: 20 degC, discharge_coefficient: 0.9}}
  - {name: Relief, substance: SO2, frequency: 1e-6 /yr,
     release: {type: fire_relief, area: 40 m2, environment_factor: 0.5, latent_heat: 330 kJ/kg}}
  - {name: Vent, substance: 7783-06-4, frequency: 1e-5 /yr, release: {type: continuous, rate: 3.6 t/h}}
population:
  - {name: Estate, polygon: [[100, 0], [300, 0], [300, 200]], people: 200, indoors: 0.9}
  - {name: Farms, file: farms.csv, decimal: comma}
buildings:
  - {name: Office, at: [-40, 30], people: 12, indoors: 1}
receptors:
  - {name: Gate, at: [0, 80]}
models: {dispersion: gaussian, sigmas: briggs_urban, max_exposure: 30 min, probits: ccps, indoor_lethality: 0.2}
risk:
  method: probit
  plume_angle: 15 deg
  grid: {x: [-600, 600], y: [-600, 600], cell: 20 m}
  contours: [1e-6 /yr, 3e-7 /yr]
  profiles: [{name: To the estate, bearing: 70 deg, from: [0, 0], length: 400 m}]
