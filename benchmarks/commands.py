def run(library, *arguments):
    done = library.run(*arguments)
    assert done.returncode == 0, done.stderr
    return done.stdout
