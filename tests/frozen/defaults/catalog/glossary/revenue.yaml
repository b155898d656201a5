name: Revenue
