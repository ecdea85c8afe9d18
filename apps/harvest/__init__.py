"""The OAI-PMH harvester, and the union catalogue that it fills."""
