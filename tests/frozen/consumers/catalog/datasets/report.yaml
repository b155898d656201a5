name: Report
