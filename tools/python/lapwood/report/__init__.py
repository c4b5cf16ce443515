"""The report on an output folder. Each part imports only from those before: fields, data, figures, page."""
