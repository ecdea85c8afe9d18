from opendlib.cli import main

main()
