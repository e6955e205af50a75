"""The accidents of a model, grouped by place, and how far each one matters."""
