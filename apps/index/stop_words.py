"""English words that say nothing of a subject. They are indexed, but a search can do without."""

ENGLISH = frozenset(
    """
    a about above after again against all also am among an and another any anything are as at
    be because been before being below between both but by can could did do does doing done down
    during each either else etc ever for from further had has have having he her here hers him his
    how however i if in into is it its itself just like may me might more most much must my neither
    no nor not now of off on once one only or other others our ours out over own rather same shall
    she should since so some something such than that the their theirs them then there thereby
    therefore these they this those though through thus to too under until up upon very via was we
    were what when where whether which while who whom whose why will with within without would yet
    you your i'm i'd i've
    """.split()  # noqa: SIM905
)
