'balance: ',Text.Money Balance entries
