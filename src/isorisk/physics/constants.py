"""Constants of nature, and the ideal gas."""

GRAVITY = 9.80665  # m/s2
GAS_CONSTANT = 8.314462618  # J/(mol K)
AIR_HEAT_CAPACITY = 1005.0  # J/(kg K), dry
AIR_MOLAR_MASS = 0.028965  # kg/mol, dry


def gas_density(molar_mass: float, temperature: float, pressure: float) -> float:
    """Density [kg/m3] of an ideal gas; molar mass in kg/mol, temperature in K, pressure in Pa."""
    return pressure * molar_mass / (GAS_CONSTANT * temperature)
