from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('api', '0001_initial'),
    ]

    operations = [
        migrations.AddField(
            model_name='token',
            name='may_import',
            field=models.BooleanField(default=False, help_text='Into the datasets of which you are an editor or an owner.', verbose_name='may import files'),
        ),
    ]
