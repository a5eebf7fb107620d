name: ndrc
