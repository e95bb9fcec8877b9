"""What the user asks for: the keys of a study file, typed and checked."""

from chardemand.settings.characteristics import Characteristic
from chardemand.settings.fields import Filter
from chardemand.settings.method import MAX_CHARACTERISTICS, Specification
from chardemand.settings.panel import anchor_paths
from chardemand.settings.schema import Settings, check_spark_support, load_settings, read_study_file

__all__ = [
    "MAX_CHARACTERISTICS",
    "Characteristic",
    "Filter",
    "Settings",
    "Specification",
    "anchor_paths",
    "check_spark_support",
    "load_settings",
    "read_study_file",
]
