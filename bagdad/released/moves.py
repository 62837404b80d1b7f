"""Where each released module's names are now. All paths are below `bagdad`."""

# Modules that went down into a folder, under the same name.
_INTO_A_FOLDER = {
    "analysis.fertility": "own_children stable",
    "analysis.loader": "age_correction exposure gazetteer mean_population stored_estimates surnames",
    "analysis.marriages": ("cohort_inputs consanguinity endogamy isonymy marriage_cohort"),
    "analysis.mortality": (
        "brass comparisons crude_rates lags lexis life_table method_choice model_table official_methods parish_methods"
    ),
    "analysis.projection": "inverse_projection own_model",
    "analysis.quality": "crises heaping",
    "analysis.regions": "region_series regional_total sample_plan",
    "calls.methods": "projection regions",
    "ingest.containers": "archives cells limits package plain_blocks tables text_file workbook",
    "ingest.layouts": "draft exported freereg header hmd mapped_header sheet",
    "ingest.values": "count_rules figures recoding",
}

# Names that would clash in their new home, and what they are called there.
RENAMED = {
    "cli.methods.comparisons.Part": "StandardPart",
    "cli.methods.lags.Part": "LagPart",
    "cli.methods.marriage_cohort.Part": "CohortPart",
}

# An old module's name is taken from the first of these that has it.
HOMES: dict[str, tuple[str, ...]] = {
    f"{folder.rpartition('.')[0]}.{module}": (f"{folder}.{module}",)
    for folder, modules in _INTO_A_FOLDER.items()
    for module in modules.split()
}
HOMES |= {
    "analysis.age_correction": ("released.retired_loading", "analysis.loader.age_correction"),
    "analysis.ages": ("series.aged_rows",),
    "analysis.crises": ("analysis.quality.crises", "analysis.quality.seasonality", "released.retired_loading"),
    "analysis.cohort_scenario": ("analysis.loader.cohort_scenario",),
    "analysis.flows": ("released.retired_loading",),
    "analysis.heaping": ("analysis.quality.heaping", "released.retired_requests"),
    "analysis.inverse_projection": ("analysis.projection.inverse_projection", "released.retired_requests"),
    "analysis.lags": ("analysis.mortality.lags", "released.retired_requests"),
    "analysis.stable": ("analysis.fertility.stable", "released.retired_requests"),
    "analysis.stored_estimates": ("released.retired_loading", "analysis.loader.stored_estimates"),
    "analysis.inputs": (
        "analysis.loader.register",
        "series.population",
        "analysis.loader.account",
        "analysis.loader.choosing",
        "released.retired_loading",
    ),
    "analysis.marriage_acts": ("analysis.loader.marriages",),
    "analysis.portrait": ("released.retired_analysis", "report.quality_facts"),
    "analysis.projection_ages": ("analysis.projection.age_evidence", "released.retired_loading"),
    "analysis.projection_tables": ("analysis.projection.tables",),
    "analysis.recipes": ("analysis.mortality.preparation", "released.retired_analysis"),
    "analysis.regions": ("released.retired_design", "released.retired_region", "analysis.loader.region"),
    "analysis.sources": (
        "released.retired_analysis",
        "analysis.loader.place",
        "analysis.loader.selection",
        "released.retired_loading",
    ),
    "analysis.surname_variants": ("analysis.marriages.surname_variants", "analysis.loader.surname_merges"),
    "calls.diagnosis": ("released.retired_calls",),
    "calls.fertility": ("released.retired_calls",),
    "calls.files": ("released.retired_calls",),
    "calls.marriages": ("released.retired_calls", "calls.methods.marriages"),
    "calls.methods": ("released.retired_calls",),
    "calls.mortality": ("calls.methods.mortality", "released.retired_calls"),
    "calls.quality": ("released.retired_calls",),
    "cli.analyse": ("cli.methods.projection", "cli.methods.mortality", "cli.methods.shared"),
    "cli.methods.comparisons": ("cli.methods.mortality", "released.retired_cli"),
    "cli.methods.lags": ("cli.methods.mortality", "released.retired_cli"),
    "cli.methods.life_tables": ("cli.methods.mortality", "released.retired_cli"),
    "cli.methods.marriage_cohort": ("cli.methods.marriages", "released.retired_cli"),
    "cli.methods.models": ("cli.methods.mortality",),
    "cli.methods.shared": ("released.retired_cli",),
    "cli.methods.surnames": ("cli.methods.marriages",),
    "ingest.containers": ("ingest.containers.opening",),
    "ingest.count_values": ("ingest.values.counts",),
    "ingest.grid": ("ingest.layouts.grid", "ingest.layouts.across"),
    "ingest.grid_totals": ("ingest.layouts.grid_totals", "ingest.layouts.total_rows"),
    "ingest.headed_layouts": ("ingest.layouts.headed",),
    "ingest.layouts": ("ingest.layouts.recognition",),
    "ingest.values": ("ingest.values.readings",),
    "report.fertility_plots": ("report.figures.fertility",),
    "report.marriages_plots": ("report.figures.marriages", "report.figures.mortality"),
    "report.mortality_plots": ("report.figures.mortality",),
    "report.projection_plots": ("report.figures.projection",),
    "report.quality_plots": ("report.figures.quality",),
    "report.region_plots": ("report.figures.regions",),
}
