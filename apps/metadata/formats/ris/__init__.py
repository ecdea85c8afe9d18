"""RIS, and the tagged text of Web of Science that is often saved under its name."""
