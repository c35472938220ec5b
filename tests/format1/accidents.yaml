format: 1
title: Every kind of release and event
site: {humidity: 60 %, roughness: 0.03 m, sunshine: 200 W/m2}
weather:
  classes:
    - {obukhov_length: -80 m, wind_speed: 4 m/s, wind_height: 2 m, mixing_height: 800 m}
substances:
  Solvent: {based_on: hexane, lower_flammable_limit: 1.1 %, upper_flammable_limit: 7 %, heat_of_combustion: 45 MJ/kg,
    burning_rate: 0.07 kg/m2/s, emissive_power: 50 kW/m2, reactivity: medium, critical_pressure: 30 bar}
  chlorine: {injury_probit: {a: -3, b: 0.5, n: 2.75, concentration: mg/m3, time: min}}
scenarios:
  - {name: a, substance: Solvent, frequency: 1e-5 /yr, release: {hole: 80 mm, inventory: 40 t, bund: 300 m2, surface: soil},
     ignition: {immediate: 0.1, delayed: 0.5, explosion: 0.2, fireball: 0}, congestion: {fraction: 0.2, strength: 6, tnt_yield: 0.05}}
  - {name: b, substance: chlorine, frequency: 1e-5 /yr, release: {type: two_phase, hole: 20 mm, length: 1 m, direction: down, duration: 5 min}}
  - {name: c, substance: propane, frequency: 1e-5 /yr, congestion: {volume: 500 m3},
     release: {type: pipe_rupture, hole: 50 mm, length: 9 m, ends: 2, phase: gas, pressure: 6 barg, duration: 5 min}}
  - {name: d, substance: butane, frequency: 1e-5 /yr, release: {type: catastrophic, inventory: 3 t, phase: liquid}}
  - {name: e, substance: phosgene, frequency: 1e-5 /yr, release: {type: instantaneous, mass: 20 kg, temperature: 20 degC, height: 1 m}}
  - {name: f, substance: SO2, frequency: 1e-5 /yr, release: {type: continuous, rate: 2 kg/s, speed: 20 m/s, direction: up, area: 1 m2}}
  - {name: g, substance: ammonia, frequency: 1e-5 /yr, release: {type: liquid, rate: 5 kg/s, duration: 5 min}}
  - {name: h, substance: petrol, frequency: 1e-5 /yr, event: {type: pool_fire, diameter: 20 m, mass: 10 t}}
  - {name: i, substance: crude oil, frequency: 1e-5 /yr, event: {type: tank_fire, diameter: 30 m, height: 12 m}}
  - {name: j, substance: LPG, frequency: 1e-5 /yr, event: {type: fireball, mass: 2 t, pressure: 15 barg}}
  - {name: k, frequency: 1e-5 /yr, event: {type: solid_fire, mass: 30 t, heat_of_combustion: 19 MJ/kg, duration: 1 h, diameter: 20 m, radiated_fraction: 0.4}}
  - {name: l, substance: ethylene, frequency: 1e-5 /yr, event: {type: vapour_cloud_explosion, mass: 1 t}}
  - {name: m, frequency: 1e-5 /yr, event: {type: vessel_burst, volume: 20 m3, pressure: 40 barg}}
  - {name: n, frequency: 1e-5 /yr, event: {type: explosive, mass: 400 kg, tnt_equivalence: 0.8}}
  - {name: o, substance: methane, frequency: 1e-5 /yr, event: {type: indoor_explosion, mass: 30 kg, room_volume: 900 m3, participation: 0.5}}
population:
  - {name: Yard, polygon: [[20, -80], [200, -80], [200, 80], [20, 80]], people: 100, indoors: 0.5}
thresholds:
  - {name: Alert, substance: chlorine, concentration: 20 ppm}
  - {heat_flux: 5 kW/m2}
  - {overpressure: 14 kPa}
models: {two_phase: fauske, flash: linear, rain_out: auto, evaporation: heat_balance, dispersion: auto, averaging_time: 10 min,
  air_changes: 1 /h, flash_fire: dispersion, pool_fire: solid_flame, fireball: tno, heat_probit: tsao_perry, heat_exposure: fixed,
  explosion: multi_energy, tnt_curve: kingery_bulmash, indoor_explosion: stoichiometric, blast_harm: purple_book}
