"""Who married whom, surnames, and a cohort of marriages."""
