format: 1
title: Propane filling plant, and two measures
description: An invented plant. Its frequencies, values and costs are illustrative.

weather:
  wind_rose: {N: 0.08, NE: 0.09, E: 0.08, SE: 0.08, S: 0.15, SW: 0.24, W: 0.18, NW: 0.10}
  classes:
    - {stability: D, wind_speed: 5 m/s, probability: 0.75}
    - {stability: F, wind_speed: 1.5 m/s, probability: 0.25}

uncertainty:   # try:  isorisk run study.yaml --samples 5000
  shared:
    hose rate: {median: 4e-4 /yr, error_factor: 5}   # one make of hose, so both bays are good or bad together

scenarios:
  - name: Hose, bay 1
    at: [40, 0]
    substance: propane
    release: &hose {hole: 50 mm, duration: 10 min, height: 1 m}
    frequency: {shared: hose rate}
  - {name: "Hose, bay 2", at: [40, 25], substance: propane, release: *hose, frequency: {shared: hose rate}}
  - name: Tank fails
    substance: propane
    release: {type: catastrophic, inventory: 50 t}
    frequency: {median: 1e-6 /yr, error_factor: 3}

population:
  - {name: Houses, polygon: [[110, -80], [330, -80], [330, 140], [110, 140]], people: 260}
buildings:
  - {name: Office, at: [-10, 70], people: 4, role: workers, presence: 0.22}
receptors:
  - {name: Nearest house, at: [110, 10], use: residential}
criteria: {set: uk}

assets:
  - {name: Filling hall, at: [20, 40], value: 1500000, construction: R-2, output_per_day: 4000, rebuild_days: 270}
  - {name: Office block, at: [-10, 70], value: 400000, construction: R-6}
  - {name: Front row of houses, at: [125, 20], value: 3000000, construction: Dz-2}

losses:
  currency: EUR
  price_year: 2019
  value_of_life: {gdp_per_head: 14704, gdp_year: 2018, growth: 2.5 %, first_year: 2020, life_expectancy: 74.6, age: 42.4}
  items:
    - {name: Fire brigade and inquiry, category: response, price: 40000}

appraisal: {disproportion_factor: 10, discount_rate: 3.5 %, lifetime: 25 yr}
measures:
  - name: Breakaway couplings
    cost: 30000
    yearly_cost: 1000
    changes:
      scenarios:
        Hose, bay 1: {frequency: 1e-4 /yr}
        Hose, bay 2: {frequency: 1e-4 /yr}
  - name: A smaller tank, further west
    cost: 450000
    changes:
      scenarios:
        Tank fails: {at: [-80, 0], release: {inventory: 25 t}}
risk: {contours: [1e-6 /yr], grid: {x: [-400, 400], y: [-400, 400], cell: 20 m}}
models: {heat_probit: {choices: {tsao_perry: 0.7, eisenberg: 0.3}}}
site: {humidity: {min: 50 %, mode: 70 %, max: 90 %}}
