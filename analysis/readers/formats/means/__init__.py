"""Tables of means with half-widths or bounds: Simio's summaries, Halfwidth's own, and others."""
