format: 1
scenarios:
  - {name: Store, event: {type: explosive, mass: 5 t}, frequency: {accidents: 1, unit_years: 1e6}}
