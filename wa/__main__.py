from wa.cli.main import main

main()
