# Set your own user, host and database. Superset asks for the password in place of the Xs.
# The datasets name no schema, so the search path decides which results they read.
database_name: chardemand
sqlalchemy_uri: postgresql://dashboard:XXXXXXXXXX@localhost:5432/research?options=-csearch_path%3Dchardemand
expose_in_sqllab: true
allow_csv_upload: false
allow_dml: false
extra: {}
uuid: 404f2413-bd57-5583-94ef-f823dedee141
version: 1.0.0
