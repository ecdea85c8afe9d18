"""What `opendlib serve` runs and watches."""
