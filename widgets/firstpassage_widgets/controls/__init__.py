"""Input controls. They are native HTML elements, so they work by keyboard and by screen reader."""
