"""Dublin Core, and the formats that refine it: qualified, DSpace's, ETD-MS and our own profile."""
