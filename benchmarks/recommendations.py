"""python -m benchmarks.recommendations [CORPUS]: against "most popular", for simulated readers."""

import json
import random
import re
import tempfile
from collections import Counter
from pathlib import Path

from benchmarks.commands import run
from benchmarks.corpus import named_corpus, read_items
from benchmarks.table import row
from tests.support.libraries import Library

DOCUMENTS, READERS, TOPICS, SHOWN = 5000, 1000, 40, 10
STRAYING = 0.3  # the share of visits that go to whatever is popular
MEASURING = """
import json, time
from django.utils import timezone
from apps.community import actions, queries, rounds
from apps.registry.actors import SYSTEM, actor_for
histories = json.loads(open(%r).read())
ids = {title: pk for pk, title in Document.objects.values_list("pk", "title")}
readers = User.objects.bulk_create(User(username=f"sample{n}") for n in range(len(histories)))
def suggested():
    lists = (queries.documents_for_person(SYSTEM, each) for each in readers)
    return [[hit.record.title for hit in hits[:%d]] for hits in lists]
for reader, titles in zip(readers, histories):
    actions.keep_visits(actions.Opened(reader.pk, ids[e], timezone.now()) for e in titles)
from_words, start = suggested(), time.perf_counter()
rounds.make_round()
print(json.dumps([time.perf_counter() - start, from_words, suggested()]))
"""


def simulate(titles, chance):
    """Each has one or two topics, each a title word. A document's pull falls with its rank."""
    words = {each: set(re.findall(r"[a-z]{7,}", each.lower())) for each in titles}
    common = Counter(word for each in titles for word in sorted(words[each])).most_common(200)
    topics = [[t for t in titles if word in words[t]] for word, _ in chance.sample(common, TOPICS)]
    pull = {each: 1 / rank**0.7 for rank, each in enumerate(titles, start=1)}
    for _ in range(READERS):
        own, history = (
            [t for topic in chance.sample(topics, chance.randint(1, 2)) for t in topic],
            {},
        )
        for _ in range(chance.randint(6, 30)):
            among = titles if chance.random() < STRAYING else own
            history[chance.choices(among, [pull[each] for each in among])[0]] = True
        yield list(history)


def main(corpus):
    chance = random.Random(1)
    plain = {
        i["title"]: line
        for line, i in read_items(corpus)
        if re.fullmatch(r"\w+( [\w-]+)+", i["title"], re.ASCII)
    }
    titles = chance.sample(sorted(plain), DOCUMENTS)
    visits = list(simulate(titles, chance))
    histories, next_read = [each[:-1] for each in visits], [each[-1] for each in visits]
    with tempfile.TemporaryDirectory() as scratch:
        library, records, known = (
            Library(f"{scratch}/data"),
            Path(scratch, "a.json"),
            Path(scratch, "b"),
        )
        records.write_bytes(b"".join(plain[each] for each in titles))
        known.write_text(json.dumps(histories))
        run(library, "import", records)
        output = run(library, "shell", "-v0", "-c", MEASURING % (str(known), SHOWN))
    seconds, from_words, from_readers = json.loads(output)
    ranking = [each for each, _ in Counter(t for each in histories for t in each).most_common(100)]
    popular = [[t for t in ranking if t not in each][:SHOWN] for each in histories]

    def hit_rate(lists):
        return sum(wanted in each for wanted, each in zip(next_read, lists, strict=True)) / READERS

    row(
        f"for {READERS:,} simulated readers", "next document in the top ten", "against most popular"
    )
    row(*["---"] * 3)
    for name, lists in (
        ("most popular", popular),
        ("by words alone", from_words),
        ("recommended", from_readers),
    ):
        row(name, f"{hit_rate(lists):.1%}", f"{hit_rate(lists) / hit_rate(popular):.1f}×")
    print(f"\nThe round took {seconds:.1f} s for {sum(map(len, histories)):,} visits.")


main(named_corpus())
