from chardemand.cli import main

main()
