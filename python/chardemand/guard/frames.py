"""The frames that the suites judge. Each has the name of its suite."""

from chardemand.guard.profile import Profile
from chardemand.guard.suites import Frame


def profile_frames(profile: Profile) -> dict[str, Frame]:
    """In the order of their causes: a fault in the keys can empty a sample, never the reverse."""
    study, sources = profile.study, profile.sources
    is_declared = "return_type" in study.settings.model_fields_set
    share_large = profile.share("large_return", "all_returns")
    spans = [len(profile.observed_months(design)) for design in study.designs]
    # The window `all` fits any sample of two months or more, and with no windows any sample does.
    lengths = [2 if one == "all" else one for one in study.settings.windows] or [0]
    n_out_of_scale = profile.count("huge_value") + profile.count("tiny_weight")
    frames: dict[str, Frame] = {
        # One row a file.
        "keys": {
            "n_rows": [profile.count("rows_kept", one) for one in sources],
            "share_without_id": [profile.share("missing_id", "rows_read", one) for one in sources],
            "share_without_date": [
                profile.share("missing_date", "rows_read", one) for one in sources
            ],
            "n_conflicts": [profile.count("conflict", one) for one in sources],
        },
        "returns": {
            "share_large_undeclared": [0 if is_declared else share_large],
            "n_out_of_range": [profile.count("return_out_of_range")],
            "n_negative_prices": [profile.count("negative_price")],
        },
        # One row a join.
        "joins": {
            "n_matched": [profile.count("months_matched", one) for one in profile.joins],
            "n_link_conflicts": [profile.count("link_conflict", one) for one in profile.joins],
        },
        "sample": {
            "n_firms": [int(profile.months["n_firms"].max(initial=0))],
            "n_return_months": [len(profile.months_with("n_returns"))],
        },
        # One row a specification.
        "specifications": {
            "n_out_of_scale": [n_out_of_scale] * len(spans),
            "n_observations": [profile.total(f"n_observations_{one.key}") for one in study.designs],
            "n_lengths_that_fit": [sum(length <= span for length in lengths) for span in spans],
        },
    }
    return {name: frame for name, frame in frames.items() if any(frame.values())}
