"""Files to typed rows."""
from chardemand.study import Study
def resolve_study(settings, session):
    return Study(settings, {})
