name: grasp
