name: takahashi_matsuyama
