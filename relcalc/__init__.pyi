# The public interface. lazy_loader reads these lines, and imports each name on its first use.
from .analysis.budget import uncertainty_budget
from .analysis.calibration import calibrate
from .analysis.comparison import compare
from .analysis.fleet import assess_fleet
from .analysis.generic import generic_design
from .analysis.improvement import improve
from .analysis.law_uncertainty import shared_law_lives
from .analysis.sizing import size
from .base import InputError
from .design import Design
from .engine.assessment import assess
from .engine.bank_wear import capacitor_state
from .engine.history import daily_damage
from .engine.results import Result
from .engine.simulation import converter_state, simulate, steady_state
from .engine.wear import thermal_cycles
from .example_year import example_profile
from .lifetime.fitting import fit_law, table_law
from .lifetime.laws import An21001, Bayerer, CoffinManson, Lesit, LookupTable, Skim63
from .lifetime.uncertainty import equivalent_cycle, monte_carlo, sensitivity
from .output.report import write_fleet_report, write_report
from .rainflow.counter import RainflowCounter, count_cycles
from .readers.chips.loader import load_chip
from .readers.cycling import read_cycling
from .readers.designs import load_design
from .readers.records.profiles import read_profile, read_record
from .readers.turbines import list_turbines
from .reliability.system import KOutOfN, Series
from .reliability.weibull import Weibull, fit_weibull
from .thermal.network import ThermalRunawayError
from .wind.profile import Profile
from .wind.turbulence import autocorrelation, fit_gamma, synthetic_wind

__version__: str
__all__ = [
    "An21001",
    "Bayerer",
    "CoffinManson",
    "Design",
    "InputError",
    "KOutOfN",
    "Lesit",
    "LookupTable",
    "Profile",
    "RainflowCounter",
    "Result",
    "Series",
    "Skim63",
    "ThermalRunawayError",
    "Weibull",
    "assess",
    "assess_fleet",
    "autocorrelation",
    "calibrate",
    "capacitor_state",
    "compare",
    "converter_state",
    "count_cycles",
    "daily_damage",
    "equivalent_cycle",
    "example_profile",
    "fit_gamma",
    "fit_law",
    "fit_weibull",
    "generic_design",
    "improve",
    "list_turbines",
    "load_chip",
    "load_design",
    "monte_carlo",
    "read_cycling",
    "read_profile",
    "read_record",
    "sensitivity",
    "shared_law_lives",
    "simulate",
    "size",
    "steady_state",
    "synthetic_wind",
    "table_law",
    "thermal_cycles",
    "uncertainty_budget",
    "write_fleet_report",
    "write_report",
]
