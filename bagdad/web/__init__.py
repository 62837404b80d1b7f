"""The workbench: pages that parse a request, call `Bank`, and render its answer."""
