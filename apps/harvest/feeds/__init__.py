"""Each kind of source as one stream of events."""

from apps.harvest.feeds.events import Feed
from apps.harvest.feeds.folder import FolderFeed
from apps.harvest.feeds.lists import ListFeed
from apps.harvest.feeds.static import StaticFeed
from apps.harvest.models import Source

FEEDS: dict[str, type[Feed]] = {
    Source.Kind.PROVIDER: ListFeed,
    Source.Kind.STATIC: StaticFeed,
    Source.Kind.FOLDER: FolderFeed,
}
