name: Reports
