from apps.registry.models.authorities import Authority, Right
from apps.registry.models.groups import Group
from apps.registry.models.letters import Letter
from apps.registry.models.library import Library, Logo
from apps.registry.models.users import Token, User

__all__ = ["Authority", "Group", "Letter", "Library", "Logo", "Right", "Token", "User"]
