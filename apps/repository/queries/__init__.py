"""Every read of the repository. Whatever takes an actor applies the access policy."""
