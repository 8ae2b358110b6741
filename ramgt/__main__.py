from ramgt.cli import main

main()
